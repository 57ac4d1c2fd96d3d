"""How much is emitted, and from what?"""
