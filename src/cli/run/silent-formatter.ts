// Cucumber needs a formatter, and its own ones expect it to have read every scenario itself.
export default { type: 'formatter', formatter(): void {} };
