class Synthesizer: pass
