//! The state of writing one unit, and the ways out of it and back in.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, SourceLoc, Value, types};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder};
use rpg_runtime::native::{Leave, Point, Reason};
use rpg_runtime::tables::{LineId, Service};

use super::plan::{PieceId, Plan};
use super::registers::Registers;

/// A source location that is no line's. Cranelift's default is left to mark the instructions that it adds itself.
const NO_LINE: u32 = u32::MAX / 2;

/// Writes the Cranelift function of one unit, or of one record.
pub(super) struct Emitter<'a> {
    pub(super) builder: FunctionBuilder<'a>,
    pub(super) plan: &'a Plan<'a>,
    pub(super) unit: usize,
    /// The address of storage.
    pub(super) storage: Value,
    /// The number of the entry, or the address of the record.
    pub(super) argument: Value,
    /// The block of each piece of the unit.
    pub(super) blocks: Vec<Block>,
    /// The block of each entry: first those of the plan, then one after each service.
    pub(super) entries: Vec<Block>,
    /// The block that returns its parameter.
    pub(super) way_out: Block,
    /// The block that hands the current step to the runtime, once a guard has needed it.
    pub(super) hand_over: Option<Block>,
    pub(super) registers: Registers,
    pub(super) piece: PieceId,
    pub(super) services: Vec<Service>,
    /// What each of Cranelift's source locations stands for.
    pub(super) origins: Vec<(PieceId, LineId)>,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(mut builder: FunctionBuilder<'a>, plan: &'a Plan<'a>) -> Self {
        let start = builder.create_block();
        builder.append_block_params_for_function_params(start);
        builder.switch_to_block(start);
        builder.seal_block(start);
        let way_out = builder.create_block();
        builder.append_block_params_for_function_returns(way_out);
        Self {
            storage: builder.block_params(start)[0],
            argument: builder.block_params(start)[1],
            builder,
            plan,
            unit: 0,
            blocks: Vec::new(),
            entries: Vec::new(),
            way_out,
            hand_over: None,
            registers: Registers::default(),
            piece: PieceId::new(0),
            services: Vec::new(),
            origins: Vec::new(),
        }
    }

    pub(super) fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    pub(super) fn word(&mut self, bits: u64) -> Value {
        self.ins().iconst(types::I64, bits.cast_signed())
    }

    pub(super) fn mask(&mut self, value: Value, bits: u64) -> Value {
        if bits == u64::MAX { value } else { self.ins().band_imm_s(value, bits.cast_signed()) }
    }

    /// Says which line the instructions that follow belong to.
    pub(super) fn begin_line(&mut self, line: LineId) {
        crate::whereabouts::reach(line);
        if self.origins.last() != Some(&(self.piece, line)) {
            self.builder.set_srcloc(u32::try_from(self.origins.len()).map(SourceLoc::new).unwrap_or_default());
            self.origins.push((self.piece, line));
        }
    }

    /// Says that they belong to no line.
    pub(super) fn end_lines(&mut self) {
        self.builder.set_srcloc(SourceLoc::new(NO_LINE));
    }

    /// A block that is laid out of the way of the usual path.
    pub(super) fn rare_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// Goes on in a block to which every jump has been made.
    pub(super) fn go_on_in(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }

    /// Goes to `block` if the condition holds, and else straight on.
    pub(super) fn divert_if(&mut self, condition: Value, block: Block) {
        let next = self.builder.create_block();
        if self.builder.current_block().is_some_and(|current| self.builder.func.layout.is_cold(current)) {
            self.builder.set_cold_block(next);
        }
        self.ins().brif(condition, block, &[], next, &[]);
        self.go_on_in(next);
    }

    /// Hands the current step to the runtime if the value is not zero. Nothing of the step may be stored yet.
    pub(super) fn give_up_if(&mut self, condition: Value) {
        let block = self.hand_over.unwrap_or_else(|| self.rare_block());
        self.hand_over = Some(block);
        self.divert_if(condition, block);
    }

    /// The same, if a value is so related to a constant.
    pub(super) fn give_up_when(&mut self, value: Value, relation: IntCC, constant: u64) {
        let condition = self.ins().icmp_imm_s(relation, value, constant.cast_signed());
        self.give_up_if(condition);
    }

    pub(super) fn leave(&mut self, reason: Reason, next: Point) {
        let bits = self.word(Leave { reason, next }.to_bits());
        self.leave_with(bits);
    }

    pub(super) fn leave_with(&mut self, bits: Value) {
        let way_out = self.way_out;
        self.ins().jump(way_out, &[bits.into()]);
    }

    /// Leaves for a service, and goes on at `resumed` when it is done.
    pub(super) fn request(&mut self, service: Service, resumed: Block) {
        const BOUNDED: &str = "a unit has a few hundred steps at most";
        let entry = u16::try_from(self.entries.len()).expect(BOUNDED);
        let number = u32::try_from(self.services.len()).expect(BOUNDED);
        self.leave(Reason::Service(number), Point { unit: self.plan.pieces[self.piece].unit, entry });
        self.services.push(service);
        self.entries.push(resumed);
        self.builder.switch_to_block(resumed);
    }
}
