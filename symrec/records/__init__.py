"""The model of indirect reciprocity with simple records, by Clark, Fudenberg and Wolitzky."""
