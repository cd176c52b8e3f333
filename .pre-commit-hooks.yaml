- id: symrec-audit
  name: symrec audit
  description: Check the mathematics of a LaTeX manuscript. Give its main file in args.
  entry: symrec audit
  language: python
  files: \.(tex|sty|symrec\.toml)$
  # A changed chapter is audited as part of its manuscript, not on its own.
  pass_filenames: false
  args: [.]
