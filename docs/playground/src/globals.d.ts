// What bundle.ts supplies.

declare const WORKER: string;
declare const CATALOGUE: import("./protocol").Shelf[];

declare const SHADERS: import("./protocol").Shelf["examples"];

declare module "checker" {
  export default function load(): Promise<{
    allocateUTF8(text: string): number;
    UTF8ToString(pointer: number): string;
    _shoal_answer(request: number): number;
    _free(pointer: number): void;
  }>;
}
