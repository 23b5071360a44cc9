import fc from "fast-check";

export const between = (min: number, max: number) => fc.integer({ min, max });
