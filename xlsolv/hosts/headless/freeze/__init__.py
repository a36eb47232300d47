"""A copy of a workbook that needs no add-in, and whose frozen figures cannot go out of date unseen."""
