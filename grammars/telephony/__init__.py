"""An example grammar: voicemail, call queues and conferences."""
