"""The scenario: its settings, keys, files and presets."""
