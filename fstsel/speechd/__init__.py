"""An output module for speech-dispatcher, which Linux's screen readers speak through."""
