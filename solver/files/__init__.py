"""Reading and writing files.

There is one way in: formats → tables → mapping → assembly.
"""
