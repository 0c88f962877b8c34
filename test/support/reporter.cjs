const { reporters } = require("mocha");

/** Mocha's dots, with a closing line that has both counts. */
module.exports = class extends reporters.Dot {
  constructor(runner, options) {
    super(runner, options);
    runner.once("end", () => console.log(`${runner.stats.passes} passed, ${runner.stats.failures} failed`));
  }
};
