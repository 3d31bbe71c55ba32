"""The page on which a participant joins a room."""
