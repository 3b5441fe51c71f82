//! Lua 5.4. The rules have the names and the shape of section 9 of the reference manual.

use super::ast::{Attrib, BinOp, Block, Call, Exp, Field, FuncBody, FuncName, Params, Stat, Str, UnOp, Var};
use super::literal::{close_long_bracket, long_string, numeral, short_string};

ll1::grammar! {
    /// Parses a chunk. Lua source is bytes: its strings and comments may be in any encoding.
    ///
    /// `1 + 1 + …` and `f()()…` make a tree as high as they are long. The limit keeps it low enough to drop.
    #[bytes]
    #[max_height(10_000)]
    pub struct Lua;

    skip r"[ \t\r\n\v\f]+";
    skip r"--\[=*\[" then close_long_bracket;
    // Any other comment. It must not match a long bracket, or it would be the longer match.
    skip r"--(\[=*|\[=*[^=\[\r\n][^\r\n]*|[^\[\r\n][^\r\n]*)?";

    #[label("a name")]
    token Name: &'input str = r"[A-Za-z_][A-Za-z0-9_]*" => |text| { str::from_utf8(text)? };

    // As in Lua itself, these match more than is valid, so that `3..4` is one malformed number.
    #[label("a number")]
    token Numeral: Exp<'input>
        = r"(\.?[0-9]([0-9a-fA-F.]|[eE][+-])*|0[xX]([0-9a-fA-F.]|[pP][+-]?)*)[A-Za-z_]?"
        => |text| { numeral(text)? };
    #[label("a string")]
    token ShortString: Str<'input>
        = r#"(?sx) " ([^"\\\r\n] | \\(z\s* | \r\n | \n\r | .))* "?
                 | ' ([^'\\\r\n] | \\(z\s* | \r\n | \n\r | .))* '?"#
        => |text| { short_string(text)? };
    #[label("a string")]
    token LongString: Str<'input> = r"\[=*\[" then close_long_bracket => |text| { long_string(text) };

    left "or";
    left "and";
    left "<" ">" "<=" ">=" "~=" "==";
    left "|";
    left "~";
    left "&";
    left "<<" ">>";
    right "..";
    left "+" "-";
    left "*" "/" "//" "%";
    prefix "not" "#" "-" "~";
    right "^";

    // `a = f (g)()` could be two statements. Lua reads it as one.
    greedy "(";

    #[label("a statement")]
    chunk: Block<'input> -> block;

    #[label("a statement")]
    block: Block<'input> -> stats:$(stat)* ret:$(retstat)? { Block { stats, ret } };

    #[label("a statement")]
    stat: Stat<'input>
        -> ";"                                              { Stat::Empty }
         | vars:varlist = values:explist                    { Stat::Assign { vars, values } }
         | call:functioncall                                { Stat::Call(call) }
         | name:label                                       { Stat::Label(name) }
         | "break"                                          { Stat::Break }
         | "goto" name:Name                                 { Stat::Goto(name) }
         | "do" body:block "end"                            { Stat::Do(body) }
         | "while" test:exp "do" body:block "end"           { Stat::While { test, body } }
         | "repeat" body:block "until" test:exp             { Stat::Repeat { body, test } }
         | "if" test:exp "then" body:block
           elseifs:$("elseif" exp "then" block)*
           otherwise:$("else" block)? "end"                 { Stat::If { test, body, elseifs, otherwise } }
         | "for" name:Name = from:exp , to:exp step:$(, exp)?
           "do" body:block "end"                            { Stat::For { name, from, to, step, body } }
         | "for" names:namelist "in" values:explist
           "do" body:block "end"                            { Stat::ForIn { names, values, body } }
         | "function" name:funcname body:funcbody           { Stat::Function { name, body } }
         | "local" "function" name:Name body:funcbody       { Stat::LocalFunction { name, body } }
         | "local" names:attnamelist values:$(= explist)?   { Stat::Local { names, values } }
         | $error                                           { Stat::Error };

    #[label("a name")]
    attnamelist: Vec<(&'input str, Option<Attrib>)> -> $(Name attrib),+;

    #[label("an attribute")]
    attrib: Option<Attrib> -> name:$("<" Name ">")? { name.map(str::parse).transpose()? };

    #[label("a return statement")]
    retstat: Vec<Exp<'input>> -> "return" values:$(explist)? $(";")? { values.unwrap_or_default() };

    #[label("a label")]
    label: &'input str -> "::" Name "::";

    #[label("a function name")]
    funcname: FuncName<'input> -> path:$(Name)"."+ method:$(":" Name)? { FuncName { path, method } };

    #[label("a variable")]
    varlist: Vec<Var<'input>> -> $(var),+;

    #[label("a variable")]
    var: Var<'input>
        -> name:Name                        { Var::Name(name) }
         | table:prefixexp [ key:exp ]      { Var::Index(Box::new(table), Box::new(key)) }
         | table:prefixexp . name:Name      { Var::Field(Box::new(table), name) };

    #[label("a name")]
    namelist: Vec<&'input str> -> $(Name),+;

    #[label("an expression")]
    explist: Vec<Exp<'input>> -> $(exp),+;

    #[label("an expression")]
    exp: Exp<'input>
        -> "nil"                            { Exp::Nil }
         | "false"                          { Exp::Bool(false) }
         | "true"                           { Exp::Bool(true) }
         | Numeral
         | text:LiteralString               { Exp::String(text) }
         | "..."                            { Exp::Vararg }
         | functiondef
         | prefixexp
         | tableconstructor
         | left:exp op:binop right:exp      { Exp::Binary(Box::new(left), op, Box::new(right)) }
         | op:unop operand:exp              { Exp::Unary(op, Box::new(operand)) };

    #[label("a variable or a call")]
    prefixexp: Exp<'input>
        -> place:var                        { Exp::Var(place) }
         | call:functioncall                { Exp::Call(call) }
         | ( inner:exp )                    { Exp::Paren(Box::new(inner)) };

    #[label("a call")]
    functioncall: Box<Call<'input>>
        -> callee:prefixexp args:args                   { Box::new(Call { callee, method: None, args }) }
         | callee:prefixexp ":" name:Name args:args     { Box::new(Call { callee, method: Some(name), args }) };

    #[label("arguments")]
    args: Vec<Exp<'input>>
        -> ( values:$(explist)? )           { values.unwrap_or_default() }
         | table:tableconstructor           { vec![table] }
         | text:LiteralString               { vec![Exp::String(text)] };

    #[label("a function")]
    functiondef: Exp<'input> -> "function" body:funcbody { Exp::Function(body) };

    #[label("parameters in brackets")]
    funcbody: Box<FuncBody<'input>>
        -> ( params:$(parlist)? ) body:block "end" { Box::new(FuncBody { params: params.unwrap_or_default(), body }) };

    #[label("a parameter")]
    parlist: Params<'input>
        -> names:namelist dots:$(, "...")?  { Params { names, vararg: dots.is_some() } }
         | "..."                            { Params { names: Vec::new(), vararg: true } };

    #[label("a table")]
    tableconstructor: Exp<'input> -> "{" fields:$(fieldlist)? "}" { Exp::Table(fields.unwrap_or_default()) };

    #[label("a field")]
    fieldlist: Vec<Field<'input>>
        -> first:field mut fields:$(fieldsep field)* $(fieldsep)? { fields.insert(0, first); fields };

    #[label("a field")]
    field: Field<'input>
        -> [ key:exp ] = value:exp          { Field::Keyed(key, value) }
         | name:Name = value:exp            { Field::Named(name, value) }
         | value:exp                        { Field::Item(value) };

    #[label("a separator")]
    fieldsep -> "," | ";";

    #[label("an operator")]
    binop: BinOp
        -> "+" { BinOp::Add } | "-" { BinOp::Sub } | "*" { BinOp::Mul } | "/" { BinOp::Div }
         | "//" { BinOp::FloorDiv } | "^" { BinOp::Pow } | "%" { BinOp::Mod }
         | "&" { BinOp::BitAnd } | "~" { BinOp::BitXor } | "|" { BinOp::BitOr }
         | ">>" { BinOp::Shr } | "<<" { BinOp::Shl } | ".." { BinOp::Concat }
         | "<" { BinOp::Lt } | "<=" { BinOp::Le } | ">" { BinOp::Gt } | ">=" { BinOp::Ge }
         | "==" { BinOp::Eq } | "~=" { BinOp::Ne } | "and" { BinOp::And } | "or" { BinOp::Or };

    #[label("a unary operator")]
    unop: UnOp -> "-" { UnOp::Neg } | "not" { UnOp::Not } | "#" { UnOp::Len } | "~" { UnOp::BitNot };

    #[label("a string")]
    LiteralString: Str<'input> -> ShortString | LongString;
}
