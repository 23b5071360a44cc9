export default {
  printWidth: 120,
  // Plain Prettier rejects decorators on functions.
  overrides: [{ files: "**/assembly/**/*.ts", options: { plugins: ["assemblyscript-prettier"] } }],
};
