packages:
  - apps/*
  - examples/*
  - packages/*

ignoredBuiltDependencies:
  - esbuild
