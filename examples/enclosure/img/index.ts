export class Image {
  readonly width: number;
  readonly pixels: Uint8Array;

  constructor(width: number, pixels: Uint8Array) {
    this.width = width;
    this.pixels = pixels;
  }
}
