"""The results of Clark, Fudenberg and Wolitzky, "Simple Records Support Robust Indirect Reciprocity"."""
