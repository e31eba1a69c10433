"""How often components leak, and how long their repairs take."""
