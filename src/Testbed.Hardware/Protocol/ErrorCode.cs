namespace Testbed.Hardware.Protocol;

/// <summary>Why a front-end refused a request (protocol 1.6). The names are the words on the wire.</summary>
internal enum ErrorCode
{
    Damaged = 1,
    Length,
    Unknown,
    Syntax,
    Range,
    State,
    Locked,
    Busy,
    Nack,
    Fault,
    Spoiled,
}
