"""A zip for Windows with Python and all that xlsolv needs, and the Setup that it holds."""
