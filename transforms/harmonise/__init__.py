"""From readings to observations: each figure in our codes and words, and each territory with its climate."""
