"""Records and series as plots, pages and spreadsheets."""
