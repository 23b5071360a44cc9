import fc from "fast-check";

// A failure prints its seed and path; XANN_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.XANN_SEED ?? 1) });
