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

// func relaxAVX512(vectors, here *vector, edges *edge, n int, idle *uint8, improved *int32) int
TEXT ·relaxAVX512(SB), NOSPLIT, $0-56
	MOVQ      vectors+0(FP), DI
	MOVQ      here+8(FP), AX
	MOVQ      edges+16(FP), SI
	MOVQ      n+24(FP), CX
	MOVQ      idle+32(FP), R8
	MOVQ      improved+40(FP), R9
	XORQ      R10, R10
	VMOVDQU32 (AX), Z0
	VMOVDQU32 64(AX), Z1

edge:
	MOVL        (SI), BX
	MOVQ        BX, AX
	SHLQ        $7, AX
	VPADDD.BCST 4(SI), Z0, Z2
	VPADDD.BCST 4(SI), Z1, Z3
	VPCMPUD     $1, (DI)(AX*1), Z2, K1   // less than
	VPCMPUD     $1, 64(DI)(AX*1), Z3, K2
	VMOVDQU32   Z2, K1, (DI)(AX*1)
	VMOVDQU32   Z3, K2, 64(DI)(AX*1)
	XORL        R11, R11
	KORTESTW    K1, K2
	SETNE       R11
	ANDB        (R8)(BX*1), R11
	XORB        R11, (R8)(BX*1)
	MOVL        BX, (R9)(R10*4)
	ADDQ        R11, R10
	ADDQ        $8, SI
	DECQ        CX
	JNZ         edge

	VZEROUPPER
	MOVQ R10, ret+48(FP)
	RET

// func improvementsAVX512(distances *uint32, here uint32, edges *edge, n int, better *edge) int
TEXT ·improvementsAVX512(SB), NOSPLIT, $0-48
	MOVQ         distances+0(FP), DI
	MOVL         here+8(FP), AX
	MOVQ         edges+16(FP), SI
	MOVQ         n+24(FP), CX
	MOVQ         better+32(FP), R9
	XORQ         R10, R10
	SHLQ         $32, AX
	VPBROADCASTQ AX, Z0
	MOVL         $0xff, DX

eight:
	// The mask leaves out what is beyond the last edge.
	MOVL          DX, BX
	BZHIL         CX, DX, AX
	CMPQ          CX, $8
	CMOVLLT       AX, BX
	KMOVW         BX, K1
	KMOVW         BX, K2
	VPADDQ.Z      (SI), Z0, K1, Z1
	VPMOVQD       Z1, Y2
	VPSRLQ        $32, Z1, Z3
	VPMOVQD       Z3, Y3
	VPXOR         Y4, Y4, Y4
	VPGATHERDD    (DI)(Y2*4), K2, Y4
	VPCMPUD       $1, Y4, Y3, K1, K1
	VPCOMPRESSQ.Z Z1, K1, Z1
	VMOVDQU64     Z1, (R9)(R10*8)
	KMOVW         K1, AX
	POPCNTL       AX, AX
	ADDQ          AX, R10
	ADDQ          $64, SI
	SUBQ          $8, CX
	JGT           eight

	VZEROUPPER
	MOVQ R10, ret+40(FP)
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
