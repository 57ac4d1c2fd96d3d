"""What do others say of the same place?"""
