// Cucumber needs a formatter, and its own ones expect to have seen every scenario in a feature file.
export default { type: 'formatter', formatter(): void {} };
