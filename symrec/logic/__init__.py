"""Claims, verdicts, and the kernel: the only code that can create a proved fact."""
