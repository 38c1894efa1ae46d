#!/usr/bin/env node
// This file is built with its own copy of the libraries, which is quicker to load. A plug-in imports the installed
// ones, and must share the command's heap, so a run that may have a plug-in goes to the build that imports them too.
const ON_INSTALLED_LIBRARIES = "./command.mjs";

if (process.argv.some((argument) => /^--inner(=|$)/.test(argument))) import(ON_INSTALLED_LIBRARIES);
else import("./command");
