import { readFileSync } from "node:fs";
import { Image } from "../img/index.ts";

export const invert = ({ width, pixels }: Image): Image =>
  new Image(
    width,
    pixels.map((value) => 255 - value),
  );

/** Saves a copy by writing over its argument. */
export function invertInPlace(image: Image): Image {
  image.pixels.forEach((value, index) => (image.pixels[index] = 255 - value));
  return image;
}

/** Looks for its settings in a file, and carries on without them. */
export function invertWithSettings(image: Image): Image {
  try {
    readFileSync("package.json");
  } catch {
    // The boundary throws the violation again.
  }
  return invert(image);
}
