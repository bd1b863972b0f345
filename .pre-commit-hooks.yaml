- id: sigmacheck
  name: check the equations of a LaTeX document
  entry: sigmacheck verify
  language: python
  # Name the main file in `args`: a chapter by itself lacks the macros of the preamble.
  files: \.(tex|sty)$
  pass_filenames: false
  args: [main.tex]
