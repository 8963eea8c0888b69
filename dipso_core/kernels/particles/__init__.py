"""The paper's particle, with its operators and its decoders."""
