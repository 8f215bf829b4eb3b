//! From statements to register code, for one array and the arrays that its variables name.

mod address;
mod expression;
mod independence;
mod program;

use std::rc::Rc;

use independence::Usage;
pub use program::{Address, Call, Instruction, Operand, Program, Register};
use rustc_hash::FxHashMap;

use super::Narray;
use super::syntax::{Binary, Expression, Fault, Place, Service, Statement, Subscripted};

type Result<T> = std::result::Result<T, Fault>;

/// Compiles one section. A traced program prints each instruction as it comes to it.
pub fn compile(statements: &[Statement], subject: &Rc<Narray>, is_traced: bool) -> Result<Program> {
    let mut compiler = Compiler {
        subject,
        is_traced,
        program: Program::default(),
        variables: FxHashMap::default(),
    };
    compiler.block(statements)?;
    let Compiler {
        program, variables, ..
    } = compiler;
    let is_independent = independence::holds(
        &program.instructions,
        variables.values().map(|(_, usage)| usage),
    );
    Ok(Program {
        is_independent,
        ..program
    })
}

struct Compiler<'a> {
    subject: &'a Rc<Narray>,
    is_traced: bool,
    program: Program,
    variables: FxHashMap<String, (Register, Usage)>,
}

impl Compiler<'_> {
    fn block(&mut self, statements: &[Statement]) -> Result<()> {
        statements
            .iter()
            .try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Evaluate(expression) => self.operand(expression).map(drop),
            Statement::Assign {
                place,
                operator,
                value,
            } => match place {
                Place::Number(name) => self.assign_number(name, *operator, value),
                Place::Text(name) => self.assign_text(name, *operator, value),
                Place::Element(element) => self.assign_element(element, *operator, value, None),
            },
            Statement::If {
                branches,
                otherwise,
            } => self.branches(branches, otherwise),
            Statement::While { condition, body } => {
                let start = self.program.instructions.len();
                let exit = condition
                    .as_ref()
                    .map(|condition| self.jump_unless(condition))
                    .transpose()?;
                self.block(body)?;
                self.emit(Instruction::Repeat { target: start });
                exit.into_iter().for_each(|jump| self.land(jump));
                Ok(())
            }
        }
    }

    fn branches(
        &mut self,
        branches: &[(Expression, Vec<Statement>)],
        otherwise: &[Statement],
    ) -> Result<()> {
        // One guarded store, as at the edge of a stencil, needs no jump.
        if let ([(condition, body)], []) = (branches, otherwise)
            && let [
                Statement::Assign {
                    place: Place::Element(element),
                    operator,
                    value,
                },
            ] = &body[..]
            && matches!(element, Subscripted { array: None, subscripts, .. } if subscripts.is_empty())
            && self.is_pure(value)
            && operator.is_none_or(|operator| !self.may_fail(operator, value))
        {
            let condition = self.number(condition)?;
            return self.assign_element(element, *operator, value, Some(condition));
        }
        let mut exits = Vec::new();
        for (index, (condition, body)) in branches.iter().enumerate() {
            let skip = self.jump_unless(condition)?;
            self.block(body)?;
            if index + 1 < branches.len() || !otherwise.is_empty() {
                exits.push(self.emit(Instruction::Jump { target: 0 }));
            }
            self.land(skip);
        }
        self.block(otherwise)?;
        exits.into_iter().for_each(|jump| self.land(jump));
        Ok(())
    }

    fn assign_number(
        &mut self,
        name: &str,
        operator: Option<Binary>,
        value: &Expression,
    ) -> Result<()> {
        let variable = self.variable(name).0;
        let from = self.number(value)?;
        let usage = &mut self.variable(name).1;
        match operator {
            None => {
                usage.assign();
                self.emit(Instruction::Copy { to: variable, from });
            }
            Some(operator) => {
                let is_total = usage.update();
                self.check_divisor(operator, value, from);
                self.emit(match is_total {
                    true => Instruction::Accumulate {
                        operator,
                        total: variable,
                        from,
                    },
                    false => Instruction::Binary {
                        operator,
                        to: variable,
                        left: variable,
                        right: from,
                    },
                });
            }
        }
        Ok(())
    }

    fn assign_text(
        &mut self,
        name: &str,
        operator: Option<Binary>,
        value: &Expression,
    ) -> Result<()> {
        let variable = Operand::Variable(self.subject.texts.slot(name));
        let operand = match operator {
            None => self.operand(value)?,
            Some(operator) => {
                let left = self.in_register(variable.clone(), value.at);
                Operand::Register(self.binary(operator, left, value)?)
            }
        };
        self.call(value.at, Service::Pass, vec![operand], Some(variable));
        Ok(())
    }

    /// With a `condition`, the element keeps its value where that is false.
    fn assign_element(
        &mut self,
        element: &Subscripted,
        operator: Option<Binary>,
        value: &Expression,
        condition: Option<Register>,
    ) -> Result<()> {
        let address = self.address(element)?;
        let mut from = match operator {
            None => self.number(value)?,
            Some(operator) => {
                let old = self.load(address.clone());
                self.binary(operator, old, value)?
            }
        };
        if let Some(condition) = condition {
            let no = self.load(address.clone());
            from = self.compute(|to| Instruction::Select {
                to,
                condition,
                yes: from,
                no,
            });
        }
        self.emit(Instruction::Store { from, address });
        Ok(())
    }

    fn variable(&mut self, name: &str) -> &mut (Register, Usage) {
        let Self {
            subject,
            program,
            variables,
            ..
        } = self;
        variables.entry(name.to_owned()).or_insert_with(|| {
            program
                .variables
                .push((program.registers.len(), subject.numbers.slot(name)));
            program.registers.push(0.0);
            (program.registers.len() - 1, Usage::default())
        })
    }

    /// A new register that starts with `value`.
    fn register(&mut self, value: f64) -> Register {
        self.program.registers.push(value);
        self.program.registers.len() - 1
    }

    /// Emits an instruction whose result goes to a new register.
    fn compute(&mut self, instruction: impl FnOnce(Register) -> Instruction) -> Register {
        let to = self.register(0.0);
        self.emit(instruction(to));
        to
    }

    fn load(&mut self, address: Address) -> Register {
        self.compute(|to| Instruction::Load { to, address })
    }

    fn call(
        &mut self,
        at: usize,
        service: Service,
        arguments: Vec<Operand>,
        result: Option<Operand>,
    ) {
        self.emit(Instruction::Call(Box::new(Call {
            at,
            service,
            arguments,
            result,
        })));
    }

    /// Adds an instruction, and returns its place.
    fn emit(&mut self, instruction: Instruction) -> usize {
        let instructions = &mut self.program.instructions;
        if self.is_traced {
            let arguments = ["%s\n".to_owned(), format!("{instruction:?}")]
                .map(Operand::Literal)
                .into();
            instructions.push(Instruction::Call(Box::new(Call {
                at: 0,
                service: Service::Print,
                arguments,
                result: None,
            })));
        }
        instructions.push(instruction);
        instructions.len() - 1
    }

    fn jump_unless(&mut self, condition: &Expression) -> Result<usize> {
        let condition = self.number(condition)?;
        Ok(self.emit(Instruction::JumpUnless {
            condition,
            target: 0,
        }))
    }

    /// Makes an earlier jump go to the next instruction to be emitted.
    fn land(&mut self, jump: usize) {
        let next = self.program.instructions.len();
        if let Instruction::Jump { target } | Instruction::JumpUnless { target, .. } =
            &mut self.program.instructions[jump]
        {
            *target = next;
        }
    }
}
