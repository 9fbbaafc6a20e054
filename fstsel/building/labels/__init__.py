"""Existing phone alignments, used instead of the aligner, and the phone sets of voices in any language."""
