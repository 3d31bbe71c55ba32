"""Controls in, engine call, figures out. The app imports every module here."""
