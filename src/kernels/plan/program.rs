//! A plan flattened into instructions over block-sized registers.

use std::mem;
use std::ops::Range;

use super::{Kernel, MOST_OPERANDS, Operands, Plan};
use crate::array::{Array, Element, Scratch};
use crate::kernels::repeat::repeat_into;

/// Bytes in a register: several of them fit in the first-level cache.
const REGISTER: usize = 4096;
pub(super) const SHORTEST_BLOCK: usize = REGISTER / size_of::<f64>();

/// What all threads share while they read one plan.
pub struct Program<'plan> {
    inputs: Vec<Input<'plan>>,
    instructions: Vec<Instruction>,
    registers: usize,
    /// Elements in a block.
    block: usize,
    /// Bytes in an element of the result.
    size: usize,
}

/// A stored operand, which repeats if it is shorter than the result.
struct Input<'plan> {
    array: &'plan Array,
    /// A short array laid end to end, so that a block can start anywhere in it.
    tiled: Option<Scratch>,
    /// Elements that lie side by side, in the array or in its tiling.
    run: usize,
}

#[derive(Clone, Copy)]
enum Place {
    Input(usize),
    Register { index: usize, size: usize },
}

struct Instruction {
    kernel: Kernel,
    operands: [Option<Place>; MOST_OPERANDS],
    missing: [Option<f64>; MOST_OPERANDS],
    register: usize,
    size: usize,
}

impl<'plan> Program<'plan> {
    pub fn new(plan: &'plan Plan) -> Self {
        let mut program = Self {
            inputs: Vec::new(),
            instructions: Vec::with_capacity(plan.steps()),
            registers: 0,
            block: 0,
            size: plan.dtype().size(),
        };
        program.compile(plan, &mut Vec::new());
        let sizes = program
            .instructions
            .iter()
            .map(|instruction| instruction.size);
        let widest = sizes
            .chain(
                program
                    .inputs
                    .iter()
                    .map(|input| input.array.dtype().size()),
            )
            .max();
        program.block = (REGISTER / widest.unwrap_or(1)).min(plan.len());
        for input in &mut program.inputs {
            input.tile(program.block);
        }
        program
    }

    /// Adds the instructions for `plan`, taking registers from `idle` where it can.
    fn compile(&mut self, plan: &'plan Plan, idle: &mut Vec<usize>) -> Place {
        let step = match plan {
            Plan::Deferred(step) => step,
            Plan::Stored(array) => {
                let (tiled, run) = (None, array.len());
                self.inputs.push(Input { array, tiled, run });
                return Place::Input(self.inputs.len() - 1);
            }
        };
        let (mut operands, mut missing) = ([None; MOST_OPERANDS], [None; MOST_OPERANDS]);
        for (index, operand) in step.operands.iter().enumerate() {
            operands[index] = Some(self.compile(operand, idle));
            missing[index] = operand.missing();
        }
        let register = idle.pop().unwrap_or(self.registers);
        self.registers = self.registers.max(register + 1);
        for place in operands.iter().flatten() {
            if let Place::Register { index, .. } = place {
                idle.push(*index);
            }
        }
        let (kernel, size) = (step.kernel, step.dtype.size());
        self.instructions.push(Instruction {
            kernel,
            operands,
            missing,
            register,
            size,
        });
        Place::Register {
            index: register,
            size,
        }
    }

    /// The working state of one thread.
    pub fn reader(&self) -> Reader<'_> {
        Reader {
            program: self,
            registers: vec![Scratch::default(); self.registers],
            result: Scratch::default(),
        }
    }
}

impl Input<'_> {
    fn tile(&mut self, block: usize) {
        let period = self.array.len();
        if (1..block).contains(&period) {
            self.run = block + period - 1;
            let space = self
                .tiled
                .insert(Scratch::default())
                .space(self.run * self.array.dtype().size());
            repeat_into(self.array.bytes(), space);
        }
    }

    /// Where in the array, or its tiling, element `position` of the result is found.
    fn offset(&self, position: usize) -> usize {
        match self.array.len() {
            1 => 0,
            period if position < period => position,
            period => position % period,
        }
    }

    fn block(&self, position: usize, len: usize) -> &[u8] {
        let bytes = self
            .tiled
            .as_ref()
            .map_or_else(|| self.array.bytes(), Scratch::bytes);
        let size = self.array.dtype().size();
        &bytes[self.offset(position) * size..][..len * size]
    }
}

/// Reads any part of a plan's result.
pub struct Reader<'program> {
    program: &'program Program<'program>,
    registers: Vec<Scratch>,
    result: Scratch,
}

impl Reader<'_> {
    /// Some of the elements. Ask for a few thousand at a time, so that they stay in the cache.
    pub fn read<T: Element>(&mut self, range: Range<usize>) -> &[T] {
        if self.program.instructions.is_empty() {
            return &self.program.inputs[0].array.values()[range];
        }
        let mut result = mem::take(&mut self.result);
        self.write(range.start, result.space(range.len() * size_of::<T>()));
        self.result = result;
        self.result.space(range.len())
    }

    /// Fills `out` with the elements from `position` on.
    pub fn write(&mut self, mut position: usize, mut out: &mut [u8]) {
        let Program {
            inputs,
            block,
            size,
            ..
        } = self.program;
        if self.program.instructions.is_empty() {
            return out.copy_from_slice(inputs[0].block(position, out.len() / size));
        }
        while !out.is_empty() {
            // A block ends early where a repeated input starts again.
            let runs = inputs
                .iter()
                .map(|input| input.run - input.offset(position));
            let len = runs.fold((out.len() / size).min(*block), usize::min);
            let (head, tail) = out.split_at_mut(len * size);
            self.run_block(position, len, head);
            (position, out) = (position + len, tail);
        }
    }

    fn run_block(&mut self, position: usize, len: usize, out: &mut [u8]) {
        let Some((last, others)) = self.program.instructions.split_last() else {
            return;
        };
        for instruction in others {
            let mut register = mem::take(&mut self.registers[instruction.register]);
            self.run(
                instruction,
                position,
                len,
                register.space(len * instruction.size),
            );
            self.registers[instruction.register] = register;
        }
        self.run(last, position, len, out);
    }

    fn run(&self, instruction: &Instruction, position: usize, len: usize, out: &mut [u8]) {
        let blocks = instruction.operands.map(|place| match place {
            None => &[][..],
            Some(Place::Input(index)) => self.program.inputs[index].block(position, len),
            Some(Place::Register { index, size }) => &self.registers[index].bytes()[..len * size],
        });
        let missing = instruction.missing;
        (instruction.kernel)(&Operands { blocks, missing }, out);
    }
}
