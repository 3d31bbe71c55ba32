"""The skeleton that every kind of fishery is shown in: controls, cards, a sentence and tabs."""
