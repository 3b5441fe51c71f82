/* A small scripting language. */
%{
#include "script.h" /* has a } and a %% */
%}
%union { int number; }
%token <number> NUM "number" // in decimal
%token IF "'if'" ELSE PRINT
%token DONE 0 "end of file"
%token UNUSED
%nonassoc '<'
%left '+' '-'
%precedence NEG
%start program

%%

/* Loosest first. */
expr: expr '<' expr
    | expr[left] '+' expr { $$ = $left + $3; }
    | expr '-' expr       /* subtraction */
    | '-' expr %prec NEG  {
          char brace = '}';
          $$ = -$2; // "}
      }
    | "number"

program: %empty | program stmt.one ;

stmt.one
    : IF expr stmt.one
    | IF expr stmt.one ELSE stmt.one
    | PRINT { begin(); } expr '\n'
    | error '\n'
    ;
%%
int main(void) { return yyparse(); }
