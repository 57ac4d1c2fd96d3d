"""What does it rest on, and what would make it better?"""
