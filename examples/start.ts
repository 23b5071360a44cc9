// `npm start` decodes key tones. `npm start -- MODEL.tflite --input FILE` is `xann run`.
const args = process.argv.slice(2);

if (args.length === 0) {
  const { runDemo } = await import("./dtmf/demo.js");
  if (!(await runDemo(console.log))) process.exitCode = 1;
  console.log("\nRun your own model: npm start -- MODEL.tflite --input FILE");
} else {
  // npm runs scripts in the package's root, and notes in INIT_CWD where the user was.
  process.chdir(process.env.INIT_CWD ?? ".");
  if (!["run", "inspect", "conform", "testbench", "tile"].includes(args[0])) process.argv.splice(2, 0, "run");
  await import("../src/cli/main.js");
}

export {};
