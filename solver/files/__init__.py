"""Reading and writing files.

There is one way in: sources → sheets → tables → meanings → records → network.
"""
