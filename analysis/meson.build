post_sources = files(
  'check.c', 'eos.c', 'eval.c', 'fit.c', 'grid.c', 'main.c', 'merge.c', 'notation.c', 'report.c',
  'status.c',
)
