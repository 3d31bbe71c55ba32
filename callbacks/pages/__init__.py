"""One module or folder for each page, named as in `components/pages`."""
