"""How has it changed, and where is it heading?"""
