"""Where is it emitted?"""
