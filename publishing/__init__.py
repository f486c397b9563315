"""Make the site, the notebooks, the slides and the PDF from the chapters."""
