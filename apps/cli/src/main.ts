#!/usr/bin/env node
// This file is built with its own copy of the libraries, which is quicker to load. A plug-in and @spal/mpi import
// the installed ones, and must share the command's heap, so their runs go to the build that imports those too.
const ON_INSTALLED_LIBRARIES = "./command.mjs";

if (process.argv.some((argument) => /^--(inner|mpi)(=|$)/.test(argument))) import(ON_INSTALLED_LIBRARIES);
else import("./command");
