"""The one closed loop and its parts."""
