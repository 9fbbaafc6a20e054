"""From a word to its phones: lexicons, homographs, morphology and G2P."""
