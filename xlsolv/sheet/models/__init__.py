"""Model tables: what a fitting function writes on a sheet, and other functions read back."""
