//go:build !purego

#include "textflag.h"

// LOWER lowers eight lanes of the neighbour at AX, and leaves in same which of them kept their value.
#define LOWER(here, offset, same) \
	VPADDD   Y4, here, Y5       \
	VMOVDQU  offset(AX), same   \
	VPMINUD  same, Y5, Y5       \
	VMOVDQU  Y5, offset(AX)     \
	VPCMPEQD Y5, same, same

// func relaxAVX2(vectors, here *vector, edges *edge, n int, idle *uint8, improved *int32) int
TEXT ·relaxAVX2(SB), NOSPLIT, $0-56
	MOVQ    vectors+0(FP), DI
	MOVQ    here+8(FP), AX
	MOVQ    edges+16(FP), SI
	MOVQ    n+24(FP), CX
	MOVQ    idle+32(FP), R8
	MOVQ    improved+40(FP), R9
	XORQ    R10, R10
	VMOVDQU (AX), Y0
	VMOVDQU 32(AX), Y1
	VMOVDQU 64(AX), Y2
	VMOVDQU 96(AX), Y3

edge:
	MOVL         (SI), BX
	VPBROADCASTD 4(SI), Y4
	MOVQ         BX, AX
	SHLQ         $7, AX
	ADDQ         DI, AX
	LOWER(Y0, 0, Y6)
	LOWER(Y1, 32, Y7)
	LOWER(Y2, 64, Y8)
	LOWER(Y3, 96, Y9)
	VPAND        Y7, Y6, Y6
	VPAND        Y9, Y8, Y8
	VPAND        Y8, Y6, Y6
	VPMOVMSKB    Y6, DX

	// Whether it improved cannot be predicted, so the node is always written, and only sometimes counted.
	XORL    R11, R11
	CMPL    DX, $-1
	SETNE   R11
	ANDB    (R8)(BX*1), R11
	XORB    R11, (R8)(BX*1)
	MOVL    BX, (R9)(R10*4)
	ADDQ    R11, R10
	ADDQ    $8, SI
	DECQ    CX
	JNZ     edge

	VZEROUPPER
	MOVQ R10, ret+48(FP)
	RET

// func prefetch(edges []edge)
TEXT ·prefetch(SB), NOSPLIT, $0-24
	MOVQ edges_base+0(FP), SI
	MOVQ edges_len+8(FP), CX

line:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	SUBQ       $8, CX
	JGE        line
	RET
