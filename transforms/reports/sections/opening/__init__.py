"""What is this, and what does it say in short?"""
