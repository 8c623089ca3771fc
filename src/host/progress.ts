/** Told what is happening now, in a few words such as "Running case 3 of 20". Never given a program's output. */
export type Progress = (step: string) => void;
