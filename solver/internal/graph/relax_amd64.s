//go:build !purego

#include "textflag.h"

// LOWER lowers eight lanes of the neighbour at AX, and leaves in same which of them kept their value.
#define LOWER(here, offset, same) \
	VPADDD   Y4, here, Y5       \
	VMOVDQU  offset(AX), same   \
	VPMINUD  same, Y5, Y5       \
	VMOVDQU  Y5, offset(AX)     \
	VPCMPEQD Y5, same, same

// WAKE shifts a bit into R10: whether the flags say "not equal" and the node BX was idle. It then is not.
#define WAKE \
	SETNE R11             \
	ANDB  (R8)(BX*1), R11 \
	XORB  R11, (R8)(BX*1) \
	LEAQ  (R11)(R10*2), R10

// func relaxAVX2(vectors, here *vector, edges *edge, n int, idle *uint8) uint64
TEXT ·relaxAVX2(SB), NOSPLIT, $0-48
	MOVQ    vectors+0(FP), DI
	MOVQ    here+8(FP), AX
	MOVQ    edges+16(FP), SI
	MOVQ    n+24(FP), CX
	MOVQ    idle+32(FP), R8
	XORQ    R10, R10
	VMOVDQU (AX), Y0
	VMOVDQU 32(AX), Y1
	VMOVDQU 64(AX), Y2
	VMOVDQU 96(AX), Y3

edge:
	MOVL         -8(SI)(CX*8), BX
	VPBROADCASTD -4(SI)(CX*8), Y4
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
	XORL         R11, R11
	CMPL         DX, $-1
	WAKE
	DECQ         CX
	JNZ          edge

	VZEROUPPER
	MOVQ R10, ret+40(FP)
	RET

// func relaxAVX512(vectors, here *vector, edges *edge, n int, idle *uint8) uint64
TEXT ·relaxAVX512(SB), NOSPLIT, $0-48
	MOVQ      vectors+0(FP), DI
	MOVQ      here+8(FP), AX
	MOVQ      edges+16(FP), SI
	MOVQ      n+24(FP), CX
	MOVQ      idle+32(FP), R8
	XORQ      R10, R10
	VMOVDQU32 (AX), Z0
	VMOVDQU32 64(AX), Z1

edge:
	MOVL         -8(SI)(CX*8), BX
	VPBROADCASTD -4(SI)(CX*8), Z4
	MOVQ         BX, AX
	SHLQ         $7, AX
	ADDQ         DI, AX
	VPADDD       Z4, Z0, Z2
	VPADDD       Z4, Z1, Z3
	VPCMPUD      $1, (AX), Z2, K1   // less than
	VPCMPUD      $1, 64(AX), Z3, K2
	VMOVDQU32    Z2, K1, (AX)
	VMOVDQU32    Z3, K2, 64(AX)
	XORL         R11, R11
	KORTESTW     K1, K2
	WAKE
	DECQ         CX
	JNZ          edge

	VZEROUPPER
	MOVQ R10, ret+40(FP)
	RET

// func improvements(distances []uint32, here uint32, edges []edge) uint64
TEXT ·improvements(SB), NOSPLIT, $0-64
	MOVQ distances_base+0(FP), DI
	MOVL here+24(FP), DX
	MOVQ edges_base+32(FP), SI
	MOVQ edges_len+40(FP), CX
	XORQ R10, R10

edge:
	MOVL -8(SI)(CX*8), BX
	MOVL -4(SI)(CX*8), AX
	ADDL DX, AX
	CMPL AX, (DI)(BX*4)
	ADCQ R10, R10
	DECQ CX
	JNZ  edge

	MOVQ R10, ret+56(FP)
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
