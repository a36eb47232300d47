"""The fixed VBA modules of the add-in."""
