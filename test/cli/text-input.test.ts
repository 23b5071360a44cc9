import { describe, expect, test } from "vitest";
import { decodeLabels } from "../../src/cli/formats/labels.js";
import { bytesOf } from "../../src/runtime/arrays.js";
import { feed, utf16, xxd } from "./support.js";

const triple = { type: "float32", shape: [1, 3] } as const;
const single = { type: "float32", shape: [1, 1] } as const;
const VALUES = [0.5, -1.25, 3, 4, 1500, -6.5];
const CLEAN = "0.5,-1.25,3\n4,1500,-6.5\n";

describe("CSV", () => {
  test.each<[string, string | Uint8Array, ...string[]]>([
    ["clean", CLEAN],
    ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["CR alone", CLEAN.replaceAll("\n", "\r")],
    ["UTF-16", utf16(`\ufeff${CLEAN}`, "le")],
    ["big-endian UTF-16 without a mark", utf16(CLEAN, "be")],
    ["a header in Latin-1", Buffer.from(`größe,y,z\n${CLEAN}`, "latin1")],
    ["a title, a header and blank rows", `Run of 3 May\n\nx,y,z\n,,\n${CLEAN}\n\n`],
    ["semicolons and decimal commas", "x;y;z\n0,5;-1,25;3\n4;1.500,0;-6,5\n"],
    ["Excel's sep line", "sep=;\n0.5;-1.25;3\n4;1500;-6.5\n"],
    ["tabs and decimal commas", "0,5\t-1,25\t3\n4\t1500\t-6,5"],
    ["quoted decimal commas", '"0,5","-1,25","3"\n"4","1500","-6,5"'],
    ["numpy.savetxt", "# x y z\n5.0e-01 -1.25e+00  3.0e+00\n 4.0e+00 1.5e+03 -6.5e+00\n"],
    ["spaces, a Unicode minus and trailing commas", " 0.5, \u22121.25, +3,\n4, 1500, -6.5,\n"],
    ["pandas' index", ",0,1,2\n0,0.5,-1.25,3\n1,4,1500,-6.5\n"],
    ["one column", VALUES.join("\n")],
    ["one column of decimal commas", VALUES.join("\n").replaceAll(".", ",")],
    ["full-width digits in a code fence", "```csv\n０．５,－１．２５,３\n4,1500,-6.5\n```\n"],
    ["a list wrapped after commas", "0.5,-1.25,\n3,4,\n1500,-6.5\n"],
    ["a wrapped list", "0.5,-1.25,3,4\n1500,-6.5"],
    ["columns by name", "time,Z,y,x\n12:00,3,-1.25,0.5\n12:01,-6.5,1500,4\n", "--columns", "x,y,z"],
    ["columns by number", "cat,0.5,-1.25,3\ndog,4,1500,-6.5\n", "--columns", "2-"],
    ["a header of numbers", `10,20,30\n${CLEAN}`, "--header"],
  ])("reads %s", async (_, contents, ...flags) => {
    expect(await feed(triple, "in.csv", contents, ...flags)).toMatchObject({ values: VALUES });
  });

  test.each([
    ["1,2,3\n4,five,6\n", /line 2, column 2 is "five"/],
    ["1,2x,3\n4,5,6\n", /line 1, column 2 is "2x".*--header/],
    ["1,,3\n", /line 1, column 2 is empty/],
    ["1\n#N/A\n3\n", /line 2, column 1 is "#N\/A"/],
    ["1,2,3\n\n4,5\n6,7,8\n", /line 3 has 2 values, but line 1 has 3/],
    ["1,5;2.5;3\n", /mixes decimal points and decimal commas/],
    ["1,234\t5\t6\n", /"1,234" can be read in two ways.*--decimal/],
    ["0,1,2\n5,6,7\n", /--header or --no-header/],
    ['1,"2,3\n', /quotation mark/],
    ["x,y,z\n", /holds no numbers/],
    ["\n# nothing yet\n", /holds no numbers/],
    ["1,2,3,4\n", /expected 3 values \(float32 1x3\).*there are 4/],
    ["1.0,2\n3,4\n5,6\n", /the data is 3x2; transpose/],
    ["1.0,2,\n3,4,\n5,6,\n", /the data is 3x2/],
    ["1,2,3\0", /binary data/],
    ["\n".repeat(1_000_001), /more than the limit of 1,000,000/],
  ])("refuses case %#", async (contents, message) => {
    expect((await feed(triple, "in.csv", contents)).error).toMatch(message);
  });

  test("asks whether 1,5 is one number or two", async () => {
    expect((await feed(single, "in.csv", "1,5\n2,5\n")).error).toMatch(/--decimal/);
    expect((await feed(single, "in.csv", "1,5\n2,5\n", "--decimal", "comma")).values).toEqual([1.5, 2.5]);
    expect((await feed({ ...single, shape: [1, 2] }, "in.csv", "1,5\n2,5\n")).values).toEqual([1, 5, 2, 5]);
  });

  test("is known by its contents when the name says nothing", async () => {
    expect((await feed(triple, "capture", CLEAN)).values).toEqual(VALUES);
  });
});

describe("JSON", () => {
  const ROWS = "[[0.5, -1.25, 3], [4, 1500, -6.5]]";

  test.each<[string, string | Uint8Array]>([
    ["a flat list", JSON.stringify(VALUES, null, 1)],
    ["nested lists in UTF-16", utf16(`\ufeff${ROWS}\r\n`, "le")],
    ["a member with the input's name", `{"rate": 50, "in0": ${ROWS}}`],
    ["a list of objects", '[{"t": 0, "values": [0.5, -1.25, 3]}, {"t": 1, "values": [4, "1500", -6.5]}]'],
    ["a frame a line", "[0.5, -1.25, 3]\n\n[4, 1500, -6.5]\n"],
  ])("reads %s", async (_, contents) => {
    expect(await feed(triple, "in.json", contents)).toMatchObject({ values: VALUES });
  });

  test.each([
    ["[[1, 2, 3], [4, 5]]", /item \[1\] is a list of 2, but should be a list of 3/],
    ["[[1, 2, 3], [4, null, 6]]", /item \[1\]\[1\] is null/],
    ['{"a": [1], "b": [2]}', /needs a member "in0".*"a", "b"/],
    ["[1,\n2 3]", /invalid JSON on line 2/],
    ["[]", /there are 0/],
    [`${"[".repeat(5000)}${"]".repeat(5000)}`, /dimensions are more than the limit/],
  ])("refuses case %#", async (contents, message) => {
    expect((await feed(triple, "in.json", contents)).error).toMatch(message);
  });
});

test("a spreadsheet's title does not hide that its table is transposed", async () => {
  const { error } = await feed({ type: "float32", shape: [3, 2] }, "in.csv", "Run 1 of May,,\nx,y,z\n1,2,3\n4,5,6\n");
  expect(error).toMatch(/but the data is 2x3; transpose/);
});

describe("C arrays", () => {
  const int8 = { type: "int8", shape: [4], scale: 0.5 } as const;
  const STORED = [1, -2, 127, -128];

  test.each<[string, string, ...string[]]>([
    ["xxd -i", xxd("input", bytesOf(Int8Array.from(STORED)))],
    ["xxd -i from a pipe", "  0x01, 0xfe, 0x7f, 0x80\n"],
    [
      "comments and attributes",
      '#include "a.h"\n// int b[] = {9};\nalignas(16) const int8_t a[4] __attribute__((x)) =\n{1, /* ; */ -2, 127, 0x80,};',
    ],
    ["two dimensions and octal", "static signed char a[2][2] = {{01, -02}, {0177, -128}};"],
    ["std::array", "constexpr std::array<std::int8_t, 4> a = {{1, -2, 127, -128}};"],
    ["floats", "const float a[] = {.5f, -1.f, 63.5F, -6.4e1};"],
    ["the chosen one of two", "int8_t a[] = {0, 0, 0, 0};\nint8_t b[] = {1, -2, 127, -128};", "--array", "b"],
  ])("reads %s", async (_, contents, ...flags) => {
    expect(await feed(int8, "in.cc", contents, ...flags)).toMatchObject({ values: STORED });
  });

  test.each([
    ["char a[] = {1, 2, 3,", /no closing brace/],
    ["char a[] = {1, 2, 3, 4};\nunsigned int a_len = 8;", /has 4 values, but its length is given as 8/],
    ["char a[] = {1, 256, 3, 4};", /value 2 of the array a is "256"/],
    ["int8_t a[] = {1, FOO, 3, 4};", /"FOO", which is no int8/],
    ["char a[] = {1}; char b[] = {2};", /--array NAME; the file has a, b/],
    ["extern const char a[];", /no array was found/],
  ])("refuses case %#", async (contents, message) => {
    expect((await feed(int8, "in.h", contents)).error).toMatch(message);
  });
});

describe("labels", () => {
  test.each([
    "no\n\nyes, please\n 7 up \n",
    "label\nno\nyes, please\n7 up",
    "1: yes, please\n0: no\n2: 7 up",
    'index,name\n0,no\n1,"yes, please"\n2,7 up',
    'no, "yes, please", 7 up',
    '["no", "yes, please", "7 up"]',
    '{"7 up": 2, "no": 0, "yes, please": 1}',
    '{"0": ["n01", "no"], "1": ["n02", "yes, please"], "2": ["n03", "7 up"]}',
  ])("reads %j", (text) => {
    expect(decodeLabels(text, [3])).toEqual(["no", "yes, please", "7 up"]);
  });

  test("refuses the wrong number", () => {
    expect(() => decodeLabels("background\na\nb", [2])).toThrow(/3 labels, but the model has 2 classes.*background/);
  });
});
