// The package's root has only a default export in Node and only named ones in a bundler. This file is the same in both.
declare module "wavefile/dist/wavefile.js" {
  import wavefile from "wavefile";
  export default wavefile;
}
