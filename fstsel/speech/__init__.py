"""The result of synthesis: samples, words and their timings."""
