import { Image } from "../img/index.ts";

export const original = new Image(2, Uint8Array.of(0, 64, 128, 255));
