// Stands in for the package of this name, with which yargs lays out its help on every start. That one compiles
// tables of all emoji, which takes a tenth of a short run, and our help has none.
export default (text) => text.length;
