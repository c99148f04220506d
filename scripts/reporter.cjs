const { writeFileSync } = require("node:fs");
const { reporters } = require("mocha");

/** Mocha's usual report, plus a file of counts from which `npm test` makes its total. */
module.exports = class extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.once("end", () =>
      writeFileSync(process.env.PORTHOLE_COUNTS, JSON.stringify(this.stats)),
    );
  }
};
