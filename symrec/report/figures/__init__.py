"""The paper's table and figures, redrawn from computed values."""
