export interface Knowledge { depth: number }
