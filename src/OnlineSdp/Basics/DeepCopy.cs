using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace OnlineSdp;

/// <summary>An object that a <see cref="DeepCopy"/> refers to and does not copy: it is immutable, or keeps nothing between calls.</summary>
internal interface IShared;

/// <summary>An object whose fields cannot simply be copied.</summary>
internal interface ICopiesItself
{
    object Copy();
}

/// <summary>
/// Copies all that an object reaches, field by field, so that the copy goes on to the very bits that the original would. No class has to list its
/// state, so none can forget a part of it. ILLink.Descriptors.xml keeps this library's fields visible in a trimmed program.
/// </summary>
internal sealed class DeepCopy
{
    private const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    private const DynamicallyAccessedMemberTypes Fields = DynamicallyAccessedMemberTypes.AllFields | DynamicallyAccessedMemberTypes.AllNestedTypes;

    private static readonly ConcurrentDictionary<Type, FieldInfo[]> Known = new();

    /// <summary>The types of other libraries whose fields a trimmed program keeps.</summary>
    private static readonly Type[] Foreign =
    [
        Keep(typeof(List<>)), Keep(typeof(HashSet<>)), Keep(typeof(Dictionary<,>)), Keep(typeof(Queue<>)), Keep(typeof(Stack<>)),
        Keep(typeof(Memory<>)), Keep(typeof(ReadOnlyMemory<>)), Keep(typeof(Nullable<>)),
        Keep(typeof(ValueTuple<,>)), Keep(typeof(ValueTuple<,,>)), Keep(typeof(ValueTuple<,,,>)),
    ];

    private readonly Dictionary<object, object> copies = new(ReferenceEqualityComparer.Instance);

    /// <param name="root">What to copy.</param>
    /// <param name="shared">Arrays that belong to a shared object, and are held elsewhere too.</param>
    public static T Of<T>(T root, params ReadOnlySpan<object?> shared)
        where T : class
    {
        var copier = new DeepCopy();
        foreach (object? same in shared)
        {
            _ = same is not null && copier.copies.TryAdd(same, same);
        }

        return (T)copier.Copy(root)!;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "MemberwiseClone")]
    private static extern object Shallow(object original);

    private static Type Keep([DynamicallyAccessedMembers(Fields)] Type type) => type;

    /// <summary>A trimmed program would not see the field, and would share what it refers to. So every program refuses it.</summary>
    private static FieldInfo RequireKept(FieldInfo field)
    {
        Type owner = field.DeclaringType!.DeclaringType ?? field.DeclaringType;
        return owner.Assembly == typeof(DeepCopy).Assembly || Foreign.Contains(owner.IsGenericType ? owner.GetGenericTypeDefinition() : owner)
            ? field
            : throw new InvalidOperationException($"A trimmed program cannot copy a {owner}. List it in {nameof(DeepCopy)}.{nameof(Foreign)}.");
    }

    /// <summary>The fields that lead to other objects.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The descriptors and the list of foreign types keep these fields.")]
    private static FieldInfo[] References(Type? type) => type is null || type.IsPrimitive || type == typeof(CancellationToken) ? []
        : Known.TryGetValue(type, out FieldInfo[]? fields) ? fields
        : Known[type] = [.. References(type.BaseType), .. type.GetFields(Own).Where(field => LeadsOn(field.FieldType)).Select(RequireKept)];

    private static bool LeadsOn(Type type) => !type.IsValueType || References(Nullable.GetUnderlyingType(type) ?? type).Length > 0;

    private object? Copy(object? original)
    {
        if (original is null or string or IShared)
        {
            return original;
        }

        if (copies.TryGetValue(original, out object? copy))
        {
            return copy;
        }

        copy = original switch
        {
            Delegate => throw new InvalidOperationException("A delegate would tie the copy to the original."),
            ICopiesItself own => own.Copy(),
            Array array => array.Clone(),
            _ => Shallow(original),
        };
        Type type = original.GetType();
        _ = !type.IsValueType && copies.TryAdd(original, copy);
        for (int k = 0; copy is Array items && k < items.Length && (k > 0 || LeadsOn(type.GetElementType()!)); k++)
        {
            items.SetValue(Copy(items.GetValue(k)), k);
        }

        foreach (FieldInfo field in original is ICopiesItself or Array ? [] : References(type))
        {
            field.SetValue(copy, Copy(field.GetValue(original)));
        }

        return copy;
    }
}
