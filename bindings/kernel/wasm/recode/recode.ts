// Runs the recoding kernel, in a memory of its own that holds the programs, a copy of the source, and the target.

import { allocateBytes } from "../../backend.js";
import { jsRecodeKernel } from "../../js/recode/recode.js";
import { type Deferral, type Program, REASONS, type Recoded, type RecodeJob, type RecodeKernel } from "../../recode.js";
import { type Arena, homeOf } from "../arena.js";
import type { Export } from "../module.js";
import { MODULE } from "../modules/recode.generated.js";
import { simdKernel } from "../simd-kernel.js";
import { packWords } from "../staging.js";
import { type PackedPrograms, packPrograms, STEP_BYTES } from "./program.js";

const DEFERRAL_BYTES = 16;
/** Deferrals between two calls: few enough that their records are still in the cache. */
const USUAL_DEFERRALS = 4096;
/** A record has at most one deferral for each byte, and these few more. */
const EXTRA_DEFERRALS = 4;
/** The kernel may read or write this far past a range. */
const SLACK_BYTES = 64;
/** What `transcode` of assembly/recode/characters.ts may write behind a field, for each of its bytes. */
const SCRATCH_PER_BYTE = 5;
const JOB_BYTES = 52;
const NEXT_DEFERRAL_AT = 44;

type Places = Record<"job" | "lengths" | "choices" | "sizes" | "source" | "target" | "deferrals" | "end", number>;

function placesOf(start: number, { count, stride, targetStride }: RecodeJob): Places {
  let end = start;
  const reserve = (size: number): number => {
    const address = end;
    end += Math.ceil(size / 64) * 64 + SLACK_BYTES;
    return address;
  };
  return {
    job: reserve(JOB_BYTES),
    lengths: reserve(4 * count),
    choices: reserve(2 * count),
    sizes: reserve(4 * count),
    source: reserve(count * stride),
    target: reserve(count * targetStride + SCRATCH_PER_BYTE * stride),
    deferrals: reserve((USUAL_DEFERRALS + stride + EXTRA_DEFERRALS) * DEFERRAL_BYTES),
    end: reserve(0),
  };
}

function loadJob({ memory }: Arena, packed: PackedPrograms, places: Places, job: RecodeJob): void {
  const { count, stride, lengths, choices } = job;
  memory.set(job.bytes.subarray(0, count * stride), places.source);
  if (lengths) new Uint32Array(memory.buffer, places.lengths, count).set(lengths.subarray(0, count));
  if (choices) new Uint16Array(memory.buffer, places.choices, count).set(choices.subarray(0, count));
  const source = [places.source, stride, lengths ? places.lengths : 0, choices ? places.choices : 0, packed.programs];
  const target = [places.target, job.targetStride, places.sizes, +job.keepsTail, +job.keepsBlanks, +job.pads];
  const deferrals = [places.deferrals, places.deferrals + USUAL_DEFERRALS * DEFERRAL_BYTES];
  memory.set(packWords([...source, ...target, ...deferrals]), places.job);
}

function runJob(
  arena: Arena,
  packed: PackedPrograms,
  places: Places,
  ...[job, settle]: Parameters<RecodeKernel>
): Recoded {
  const { recode } = arena.exportsOf<{ recode: Export }>(MODULE);
  const view = new DataView(arena.memory.buffer);
  const word = (address: number): number => view.getUint32(address, true);
  const recoded = {
    bytes: arena.view(places.target, job.count * job.targetStride),
    sizes: new Uint32Array(view.buffer, places.sizes, job.count),
    kernel: simdKernel,
  };
  loadJob(arena, packed, places, job);
  for (let next = 0; next < job.count; ) {
    view.setUint32(places.job + NEXT_DEFERRAL_AT, places.deferrals, true);
    next = recode(places.job, next, job.count);
    const end = word(places.job + NEXT_DEFERRAL_AT);
    for (let at = places.deferrals; at < end; at += DEFERRAL_BYTES) {
      // The reason is in the low bits of the step's address.
      const step = packed.steps[Math.floor(word(at + 4) / STEP_BYTES)] as Deferral["step"];
      const reason = REASONS[word(at + 4) % STEP_BYTES];
      const sourceAt = word(at + 8) - places.source;
      settle({ record: word(at), step, reason, sourceAt, targetAt: word(at + 12) - places.target }, recoded);
    }
  }
  return recoded;
}

/** The kernel for these programs. The JS twin stands in where no linear memory is to be had. */
export function simdRecodeKernel(programs: readonly Program[]): RecodeKernel {
  const twin = jsRecodeKernel(programs);
  const packed = packPrograms(programs);
  let arena: Arena | undefined;
  return (job, settle) => {
    const places = placesOf(packed.bytes.length, job);
    if (!arena || places.end > arena.bytes.length) {
      arena = homeOf(allocateBytes(places.end, "auto").bytes);
      arena?.memory.set(packed.bytes);
    }
    return arena ? runJob(arena, packed, places, job, settle) : twin(job, settle);
  };
}
