"""The voice format, phone sets, contexts and the target predictor."""
